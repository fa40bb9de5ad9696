export default { redirects: { '/team': '/about' } };
