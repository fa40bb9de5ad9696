// Where edits are made. Short pages and narrow widths are cheap, and the wide ones have the sidebars.
import { randomFor, shuffled } from '../support/random.mjs';

const FEWEST_ON_A_SCREEN = 10;

/** Each site's share of the edits, and the widths of its pages. */
const PLANS = {
  'SB Admin': {
    share: 3,
    pages: { index: [375], tables: [375, 768], cards: [375], charts: [375], 404: [768], register: [375] },
  },
  'Python tutorial': {
    share: 3,
    pages: {
      appetite: [375],
      interactive: [1024],
      interpreter: [375],
      venv: [375, 1024],
      appendix: [375],
      floatingpoint: [375],
    },
  },
  'Material Dashboard': {
    share: 4,
    pages: {
      dashboard: [375, 1200],
      tables: [375],
      billing: [375],
      profile: [375],
      notifications: [1200],
      rtl: [375],
      'sign-in': [375],
    },
  },
  Argon: {
    share: 3,
    pages: { dashboard: [375], tables: [375, 768], profile: [375], upgrade: [1200], login: [375] },
  },
  'Soft UI': {
    share: 3,
    pages: {
      'about-us': [375],
      author: [375],
      'contact-us': [375],
      features: [375],
      alerts: [375],
      typography: [375],
    },
  },
  'Material Kit': {
    share: 2,
    pages: { 'landing-page': [375], 'profile-page': [375, 1024], 'login-page': [375] },
  },
  Creative: { share: 1, pages: { index: [375, 1024] } },
};

/** Deals the edits out to screens, each a `{site, path, width, quota}`. A slice takes fewer screens. */
export function chooseScreens(pages, edits, seed) {
  const all = pages.flatMap((page) =>
    (PLANS[page.site].pages[/([^/]+)\.html$/.exec(page.path)[1]] ?? []).map((width) => ({ ...page, width })),
  );
  const sites = [...new Set(all.map(({ site }) => site))];
  let [editsLeft, sharesLeft] = [edits, sites.reduce((sum, site) => sum + PLANS[site].share, 0)];
  return sites.flatMap((site) => {
    const count = Math.round((editsLeft * PLANS[site].share) / sharesLeft);
    editsLeft -= count;
    sharesLeft -= PLANS[site].share;
    return shuffled(
      all.filter((screen) => screen.site === site),
      randomFor(seed, site),
    )
      .slice(0, Math.ceil(count / FEWEST_ON_A_SCREEN))
      .map((screen, index, { length }) => ({ ...screen, quota: Math.floor((count + index) / length) }));
  });
}
