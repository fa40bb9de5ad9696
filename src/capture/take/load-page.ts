import { RouteproofError } from '../../messages/errors.js';
import type { PagePlan } from '../../model/route.js';
import { call } from '../tabs/runtime-calls.js';
import type { Tab } from '../tabs/tab.js';
import { navigate, settle, type SettleWishes } from './settle.js';

/** Loads a route and injects its content. The caller settles the page after that, with the returned wishes. */
export async function loadPage(tab: Tab, plan: PagePlan, openEnded: string[] = []): Promise<SettleWishes> {
  const wishes = { tour: true, awaitReady: plan.awaitReady === true && plan.html === undefined, openEnded };
  await navigate(tab, plan.url, plan.html);
  if (plan.content === undefined || (tab.log.status ?? 0) >= 400) return wishes;
  await settle(tab, { ...wishes, tour: false });
  await call(tab.page.mainFrame(), 'finish');
  if (!(await call(tab.page.mainFrame(), 'injectContent', plan.content))) {
    throw new RouteproofError(
      'The route has content, but the page has no <scully-content> element to put it in front of.',
    );
  }
  return wishes;
}
