import { once } from 'node:events';
import { mkdirSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { html } from '#playground-page';
import { fail } from '../support/error.ts';
import type { PictureArguments } from './picture-arguments.ts';
import { replaceFile } from './replace-file.ts';
import type { Terminal } from './terminal.ts';

const LOOPBACK = '127.0.0.1';
const DEFAULT_PORT = 7267;

/** `scoria playground`. The optimizer runs in the page, so the server has one file to give and nothing else to do. */
export async function playground({ port, out }: PictureArguments, terminal: Terminal): Promise<number> {
  if (out !== undefined) return save(out, terminal);
  const server = createServer(({ method, url = '' }, response) => {
    if (method !== 'GET' && method !== 'HEAD') response.writeHead(405, { allow: 'GET, HEAD' }).end();
    else if (!/^\/(index\.html)?(\?|$)/.test(url)) response.writeHead(404).end();
    else response.writeHead(200, { 'content-type': 'text/html; charset=utf-8' }).end(html);
  });
  // The browser keeps the user's work by port, so the usual one is tried before any free one.
  await listen(server, port ?? DEFAULT_PORT)
    .catch((error) => (port === undefined ? listen(server, 0) : Promise.reject(error)))
    .catch(({ code, message }) =>
      fail(
        'IO',
        `cannot serve the playground: ${code === 'EADDRINUSE' ? `port ${port} is in use` : message}`,
        undefined,
        'choose another port with --port',
      ),
    );
  const address = server.address() as AddressInfo;
  terminal.stdout.write(`The playground is at http://${address.address}:${address.port}/ (Ctrl-C stops it)\n`);
  await once(server, 'close');
  return 0;
}

const listen = (server: Server, port: number): Promise<unknown> => once(server.listen(port, LOOPBACK), 'listening');

function save(folder: string, { stdout }: Terminal): number {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    fail('IO', `cannot make the folder ${folder}: ${(error as Error).message}`);
  }
  const file = join(folder, 'index.html');
  replaceFile(file, html);
  stdout.write(`Wrote ${file}\n`);
  return 0;
}
