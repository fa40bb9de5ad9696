import { render } from 'preact';
import type { ReportData } from '../html.js';
import { App } from './app.js';
import { Embedded } from './image-source.js';
import './styles.css';

const data = JSON.parse(document.getElementById('data')?.textContent ?? '') as ReportData;
render(
  <Embedded.Provider value={data.images}>
    <App {...data} />
  </Embedded.Provider>,
  document.getElementById('app') as HTMLElement,
);
