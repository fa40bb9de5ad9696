import { once } from 'node:events';
import type { Server as HttpServer } from 'node:http';
import { connect, type AddressInfo, type Server } from 'node:net';

/** Listens on loopback only, and gives the origin. Port 0 takes a free one. */
export async function listen(server: Server, port = 0): Promise<string> {
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export async function stopListening(server: HttpServer): Promise<void> {
  const closed = new Promise((resolve) => server.close(resolve));
  server.closeAllConnections();
  await closed;
}

/** Whether something takes connections at a port on loopback. */
export async function isListening(port: number): Promise<boolean> {
  for (const host of ['127.0.0.1', '::1']) {
    const socket = connect(port, host);
    const isOpen = await once(socket, 'connect').then(
      () => true,
      () => false,
    );
    socket.destroy();
    if (isOpen) return true;
  }
  return false;
}
