export default {
  title: 'Harbour notes',
  themeConfig: {
    logo: '/logo.png',
    nav: [
      { text: 'Blog', link: '/blog/' },
      { text: 'About', link: '/about' },
    ],
    footer: { copyright: `Tide tables for ${new Date().toDateString()}` },
  },
};
