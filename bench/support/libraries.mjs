// Gives a copied site the libraries that it loads from CDNs, out of their npm packages.
import fs from 'node:fs';
import path from 'node:path';
import { unpacked } from './packages.mjs';

/** What matches `from` is replaced by the address of `file`. Only `parts` of the package are copied. */
const LIBRARIES = [
  {
    from: /https:[^"]*family=Material\+Icons\+Round/g,
    spec: 'material-icons@1.13.12',
    parts: ['iconfont'],
    file: 'iconfont/round.css',
  },
  {
    from: /https:[^"]*\|Material\+Icons/g,
    spec: 'material-icons@1.13.12',
    parts: ['iconfont'],
    file: 'iconfont/filled.css',
  },
  {
    from: /<script src="https:\/\/kit\.fontawesome[^>]*><\/script>/g,
    spec: '@fortawesome/fontawesome-free@6.3.0',
    parts: ['css', 'webfonts'],
    file: 'css/all.min.css',
    wrap: (address) => `<link rel="stylesheet" href="${address}">`,
  },
  {
    from: /https:[^"]*\/font-awesome\.min\.css/g,
    spec: 'font-awesome@4.7.0',
    parts: ['css', 'fonts'],
    file: 'css/font-awesome.min.css',
  },
  {
    from: /https:[^"]*\/bootstrap-icons\.css/g,
    spec: 'bootstrap-icons@1.5.0',
    parts: ['font'],
    file: 'font/bootstrap-icons.css',
  },
  {
    from: /https:[^"]*\/bootstrap\.bundle\.min\.js/g,
    spec: 'bootstrap@5.2.3',
    file: 'dist/js/bootstrap.bundle.min.js',
  },
  ...['css', 'js'].map((type) => ({
    from: new RegExp(`https:[^"]*/simpleLightbox\\.min\\.${type}`, 'g'),
    spec: 'simple-lightbox@2.1.0',
    file: `dist/simpleLightbox.min.${type}`,
  })),
];

/** Soft UI's frames load its own styles and script from other hosts. */
const SOFT_UI = /https:[^"]*\/(assets\/\w+\/soft-design-system)(?:-pro)?(\.min\.\w+)[^"]*/g;

export function localiseLibraries(folder, pages) {
  for (const page of pages) {
    const root = path.posix.relative(path.posix.dirname(page), '/') || '.';
    let html = fs.readFileSync(path.join(folder, page), 'utf8').replace(SOFT_UI, `${root}/$1$2`);
    for (const { from, spec, file, parts = [file], wrap = String } of LIBRARIES) {
      if (html.search(from) < 0) continue;
      for (const part of parts) {
        const copy = path.join(folder, 'libraries', spec, part);
        if (!fs.existsSync(copy)) fs.cpSync(path.join(unpacked(spec), part), copy, { recursive: true });
      }
      html = html.replace(from, wrap(`${root}/libraries/${spec}/${file}`));
    }
    fs.writeFileSync(path.join(folder, page), html);
  }
}
