import { readFileSync } from 'node:fs';
import { scriptSafe } from '../messages/script-json.js';
import { builtFile } from '../system/own-package.js';
import type { Results } from './results.js';

/** What the report's front end is given. */
export interface ReportData {
  results: Results;
  /** Set when `routeproof report` serves the page, and it may approve. */
  token?: string;
}

/** The report as one page that needs only its images beside it. */
export function htmlReport(results: Results, token?: string): string {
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
<script type="application/json" id="data">${scriptSafe(JSON.stringify({ results, token } satisfies ReportData))}</script>
<script>${script}</script>
</html>
`;
}
