// What Storybook's preview says of the story that a frame shows.
import { cutLater } from '../cuts.js';
import { isTopFrame } from '../dom/natives.js';

interface StorybookGlobals {
  __STORYBOOK_PREVIEW__?: { currentRender?: { phase?: string } };
  __STORYBOOK_ADDONS_CHANNEL__?: { last?(event: string): unknown[] | undefined };
}

const AT_WORK = /^(preparing|loading|beforeEach|rendering|playing|afterEach)$/;
const PROBLEMS = {
  playFunctionThrewException: 'Its play function failed',
  unhandledErrorsWhilePlaying: 'An error was thrown while it played',
  storyThrewException: 'It threw',
  storyErrored: 'It could not be rendered',
  storyMissing: 'Storybook does not know it',
  configError: "Storybook's config failed",
};

/** The phase of a story that is still loading, rendering or playing. */
export function storyAtWork(): string | undefined {
  const phase = (window as StorybookGlobals).__STORYBOOK_PREVIEW__?.currentRender?.phase;
  return phase && AT_WORK.test(phase) && !storyProblem() ? phase : undefined;
}

export function storyProblem(): string | undefined {
  const { __STORYBOOK_PREVIEW__: preview, __STORYBOOK_ADDONS_CHANNEL__: channel } =
    window as StorybookGlobals;
  if (!preview || !isTopFrame) return undefined;
  for (const [event, problem] of Object.entries(PROBLEMS)) {
    const sent = channel?.last?.(event);
    if (!sent) continue;
    const [detail] = sent.flat();
    const { message, title } = Object(detail) as { message?: string; title?: string };
    const [line] = (message ?? title ?? String(detail ?? '')).trim().split('\n');
    return `The story is broken. ${problem}${line ? `: ${cutLater(line, 300)}` : '.'}`;
  }
  const showsError = document.body?.classList.contains('sb-show-errordisplay');
  return showsError
    ? `The story is broken: ${document.getElementById('error-message')?.textContent}`
    : undefined;
}
