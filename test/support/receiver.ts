import { json } from 'node:stream/consumers';
import { serve } from './server.js';

/** A webhook receiver. While `refusals` has answers, it gives those instead of taking the message. */
export async function receiver(...paths) {
  const world = { messages: [], refusals: [] };
  const take = async (request, response) => {
    const body = await json(request);
    if (world.refusals.length > 0) return world.refusals.shift()(request, response);
    world.messages.push({ url: request.url, body });
    return 'ok';
  };
  const { url } = await serve(Object.fromEntries(paths.map((path) => [path, take])));
  return Object.assign(world, { urls: paths.map((path) => url + path) });
}
