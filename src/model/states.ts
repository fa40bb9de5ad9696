/** One thing that a visitor does. Each string but a key or a text is a Playwright selector, whose first visible match is meant. */
export type Step =
  | { click: string }
  | { hover: string }
  | { focus: string }
  | { fill: string; value: string }
  | { fill: [selector: string, value: string] }
  | { press: string }
  | { scroll: string | number };

/** By name, the steps that lead to each state. `auto` adds those that need no selector. */
export type States = 'auto' | Record<string, Step[] | boolean>;

/** A state of a route, as a check has it. */
export interface State {
  name: string;
  /** `own`: the route must have it. `shared`: a route may lack its element. `auto`: the page was found to have it. */
  kind: 'own' | 'shared' | 'auto';
  steps?: Step[];
  /** For an automatic one: the look to give one control of each kind, or else the control of its name is opened. */
  look?: 'hover' | 'focus';
}

/** A link, a button or a field. */
export interface Control {
  /** Equal for those that look alike for the same reasons. */
  kind: string;
  isShown: boolean;
  /** For one that opens something: what tells it from the others on its page, such as `open button "Menu"`. */
  opens?: string;
}

export function isAuto(states: States | undefined): boolean | undefined {
  return states === 'auto' || (typeof states?.auto === 'boolean' ? states.auto : undefined);
}

export function namedStates(states: States | undefined): [name: string, steps: Step[] | boolean][] {
  return states === 'auto' ? [] : Object.entries(states ?? {}).filter(([name]) => name !== 'auto');
}
