import { useState } from 'preact/hooks';
import { count } from '../../messages/wording.js';
import type { ReportData } from '../html.js';
import type { Approval, Results } from '../results.js';

export type Approve = (ids: string[]) => void;

/** The results as they stand. `approve` is there only while `routeproof report` serves the page. */
export function useApproval({ results: initial, token }: ReportData): {
  results: Results;
  approve?: Approve;
  message: string;
} {
  const [results, setResults] = useState(initial);
  const [message, setMessage] = useState('');
  const send = async (ids: string[]): Promise<string> => {
    const response = await fetch('/approve', {
      method: 'POST',
      headers: { 'x-routeproof-token': token ?? '' },
      body: JSON.stringify(ids),
    });
    if (!response.ok) return response.text();
    const { results: next, approved, refused } = (await response.json()) as Approval;
    setResults(next);
    return [
      `Approved ${count(approved.length, 'screenshot')}.`,
      ...refused.slice(0, 3).map((reason) => `Refused ${reason}`),
    ].join('\n');
  };
  const approve: Approve = (ids) =>
    void send(ids).then(setMessage, () =>
      setMessage('The report server has stopped. Start it with: npx routeproof report'),
    );
  return { results, approve: token ? approve : undefined, message };
}
