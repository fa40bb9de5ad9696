import type { Agent } from 'node:http';
import { BlockList, isIP } from 'node:net';
import { RouteproofError } from '../messages/errors.js';
import { addSecret } from '../messages/secrets.js';

/** The agent for the proxy that `http_proxy`, `https_proxy` and `no_proxy` name for an address, in either case. */
export async function proxyAgentFor(url: URL, env = process.env): Promise<Agent | undefined> {
  const isSecure = url.protocol === 'https:';
  const name = isSecure ? 'https_proxy' : 'http_proxy';
  const given = env[name] || env[name.toUpperCase()];
  const exceptions = (env.no_proxy || env.NO_PROXY || '').toLowerCase().split(/[\s,]+/);
  if (!given || exceptions.some((exception) => covers(exception, url))) return undefined;

  const address = given.includes('://') ? given : `http://${given}`;
  // The value is not shown, since it may hold a password.
  if (!/^https?:/i.test(address) || !URL.canParse(address))
    throw new RouteproofError(`${name} needs an address such as http://proxy.example.com:3128.`);
  const proxy = new URL(address);
  if (proxy.password) addSecret(proxy.password);
  return isSecure
    ? new (await import('https-proxy-agent')).HttpsProxyAgent(proxy)
    : new (await import('http-proxy-agent')).HttpProxyAgent(proxy);
}

/** An entry of `no_proxy` is `*`, a range such as `10.0.0.0/8`, or a host with its subdomains and maybe a port. */
function covers(exception: string, url: URL): boolean {
  if (exception === '*') return true;
  const host = url.hostname.replace(/^\[|\]$/g, '');
  const [, network = '', bits] = /^(.+)\/(\d+)$/.exec(exception) ?? [];
  if (bits) return isInRange(host, network, Number(bits));
  const domain = exception.replace(/^\*?\./, '');
  const port = url.port || (url.protocol === 'https:' ? '443' : '80');
  return [host, url.hostname, `${url.hostname}:${port}`].some(
    (spelling) => spelling === domain || spelling.endsWith(`.${domain}`),
  );
}

function isInRange(host: string, network: string, bits: number): boolean {
  const version = isIP(network);
  if (version === 0 || version !== isIP(host) || bits > (version === 4 ? 32 : 128)) return false;
  const family = version === 4 ? 'ipv4' : 'ipv6';
  const range = new BlockList();
  range.addSubnet(network, bits, family);
  return range.check(host, family);
}
