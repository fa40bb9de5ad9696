<h1>Imprint</h1>
