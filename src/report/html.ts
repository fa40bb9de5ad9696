import { readFileSync } from 'node:fs';
import { scriptSafe } from '../messages/script-json.js';
import { builtFile } from '../system/own-package.js';
import type { Results } from './results.js';

/** The images of a report that is one file. */
export interface EmbeddedImages {
  /** In base64. */
  pngs: string[];
  /** For each path that the results name, its place in `pngs`. */
  places: Record<string, number>;
}

/** What the report's front end is given. */
export interface ReportData {
  results: Results;
  /** Set when `routeproof report` serves the page, and it may approve. */
  token?: string;
  images?: EmbeddedImages;
}

/** The report as one page that needs only its images beside it, or nothing if it is given them. */
export function htmlReport(results: Results, token?: string, images?: EmbeddedImages): string {
  const [script, styles] = ['report-app.js', 'report-app.css'].map((name) =>
    readFileSync(builtFile(name), 'utf8'),
  );
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Routeproof report</title>
<link rel="icon" href="data:,">
<style>${styles}</style>
<body>
<div id="app"></div>
<script type="application/json" id="data">${scriptSafe(JSON.stringify({ results, token, images } satisfies ReportData))}</script>
<script>${script}</script>
</html>
`;
}
