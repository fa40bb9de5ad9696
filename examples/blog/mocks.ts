import { http, HttpResponse } from 'msw';

const SHELF: Record<string, { id: string; title: string; note: string }[]> = {
  soil: [
    { id: 'mulch', title: 'A year of mulch', note: 'What to lay down, and when.' },
    { id: 'clay', title: 'Living with clay', note: 'Patience, mostly.' },
  ],
  seeds: [{ id: 'saving', title: 'Saving seed', note: 'From beans to biennials.' }],
};

// These answer both the json router and the pages.
export const mocks = [
  http.get('https://api.example.com/topics', () => HttpResponse.json(Object.keys(SHELF))),
  http.get<{ topic: string }>('https://api.example.com/topics/:topic/books', ({ params }) =>
    HttpResponse.json({ data: SHELF[params.topic] }),
  ),
  http.get<{ topic: string; id: string }>('https://api.example.com/topics/:topic/books/:id', ({ params }) =>
    HttpResponse.json(SHELF[params.topic].find(({ id }) => id === params.id)),
  ),
];
