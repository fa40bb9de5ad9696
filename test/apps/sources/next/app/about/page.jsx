export default function About() {
  return <h1>About the harbour</h1>;
}
