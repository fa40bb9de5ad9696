/** An element, a pseudo-element or a run of text. */
export interface DomNode {
  /** The index of the parent, or -1. */
  parent: number;
  /** Such as `div`, `::before` or `#text`. */
  tag: string;
  classes?: string;
  /** Its text, its attributes, and the styles that are declared for it, by name. */
  facts: Record<string, string>;
}

/** What a page is made of, without any place or size that its fonts decide. */
export interface DomFingerprint {
  /** Parents first. */
  nodes: DomNode[];
  /** What belongs to no element, such as its fonts. */
  general: string[];
  /** It shows something that cannot be read, such as a WebGL canvas. */
  isPartial: boolean;
}
