// Chromium's sandbox keeps a page that breaks out of its renderer away from the machine. Playwright turns it off by default.
import { isIP } from 'node:net';

/**
 * Starts Chromium with its sandbox, and without it where the system allows none. `wanted` is the user's
 * `launchOptions.chromiumSandbox`, which is followed either way.
 */
export async function startInSandbox<Started>(
  wanted: boolean | undefined,
  start: (chromiumSandbox: boolean) => Promise<Started>,
): Promise<{ started: Started; withoutSandbox?: string }> {
  if (wanted !== undefined) return { started: await start(wanted) };
  if (process.platform === 'linux' && process.getuid?.() === 0)
    return {
      started: await start(false),
      withoutSandbox: 'it has none for root. Run the tests as another user',
    };
  try {
    return { started: await start(true) };
  } catch {
    // Chromium has many ways to say that it got no sandbox. Any other error comes again.
    return {
      started: await start(false),
      withoutSandbox:
        'this system allows it none. On Linux, allow unprivileged user namespaces, or install Chrome from its own package',
    };
  }
}

/** The warning for a URL on another host, and nothing for one on this machine. */
export function sandboxWarning(url: string, reason: string): string | undefined {
  const { hostname } = new URL(url);
  const isLoopback = isIP(hostname)
    ? hostname.startsWith('127.')
    : /^(|\[::1\]|(.+\.)?localhost)$/.test(hostname);
  if (isLoopback || hostname === '0.0.0.0') return undefined;
  return `Pages from ${hostname} are opened in a Chromium with no sandbox, so a hostile one could take over this machine. The sandbox is off because ${reason}. If you trust the site, "launchOptions: { chromiumSandbox: false }" ends this warning.`;
}
