import http from 'node:http';
import https from 'node:https';
import { messageOf } from '../messages/errors.js';

/** The status that a URL answers with, or why it does not answer. Redirects are not followed. */
export function probe(
  url: string,
  timeout: number,
  headers?: Record<string, string>,
): Promise<number | string> {
  return new Promise((resolve) => {
    // Whether the certificate is good is the browser's to say, so nothing secret is sent over TLS here.
    const options = url.startsWith('https:') ? { rejectUnauthorized: false } : { headers };
    const client = url.startsWith('https:') ? https : http;
    const request = client.get(url, { ...options, timeout, agent: false }, (response) => {
      resolve(response.statusCode ?? 0);
      response.destroy();
    });
    request.on('timeout', () => request.destroy(new Error(`timeout: no answer in ${timeout} ms`)));
    request.on('error', (error) => resolve(messageOf(error)));
  });
}
