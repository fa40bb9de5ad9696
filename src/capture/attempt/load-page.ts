import { setTimeout as sleep } from 'node:timers/promises';
import { RouteproofError } from '../../messages/errors.js';
import type { PagePlan } from '../../model/route.js';
import { tryFor } from '../../system/deadline.js';
import { call, callAll } from '../tabs/runtime-calls.js';
import type { Tab } from '../tabs/tab.js';
import { navigate, settle, type SettleRequest } from './settle.js';

/** A script that takes longer than this keeps fonts and images waiting no more. */
const GATE_LIMIT = 3000;

/** Loads a route and injects its content. The caller settles the page after that, with the returned wishes. */
export async function loadPage(tab: Tab, plan: PagePlan, openEnded: string[] = []): Promise<SettleRequest> {
  const howToSettle = {
    tour: true,
    awaitReady: plan.awaitReady === true && plan.html === undefined,
    openEnded,
  };
  tab.gate?.shut();
  await navigate(tab, plan.url, plan.html);
  if (tab.gate) await tryFor(GATE_LIMIT, scriptsHaveRun(tab));
  tab.gate?.open();
  if (plan.content === undefined || (tab.log.status ?? 0) >= 400) return howToSettle;
  await settle(tab, { ...howToSettle, tour: false });
  await call(tab.page.mainFrame(), 'finish');
  if (!(await call(tab.page.mainFrame(), 'injectContent', plan.content))) {
    throw new RouteproofError(
      'The route has content, but the page has no <scully-content> element to put it in front of.',
    );
  }
  return howToSettle;
}

async function scriptsHaveRun({ page, traffic }: Tab): Promise<void> {
  for (let started = -1; started !== traffic.scripts && !page.isClosed();) {
    while (traffic.loadsCode) await sleep(5);
    started = traffic.scripts;
    await callAll(page, 'parsed', () => []);
  }
}
