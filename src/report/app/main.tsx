import { render } from 'preact';
import type { ReportData } from '../html.js';
import { App } from './app.js';
import './styles.css';

const data = JSON.parse(document.getElementById('data')?.textContent ?? '') as ReportData;
render(<App {...data} />, document.getElementById('app') as HTMLElement);
