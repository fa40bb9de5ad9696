<h1>About the harbour</h1>
