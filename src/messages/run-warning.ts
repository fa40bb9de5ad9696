/** A warning that a run prints once, however many checks meet it. `results.json` lists these under `notices`. */
export interface RunWarning {
  /** Of the warnings with one topic, only the first is printed. */
  topic: string;
  message: string;
}
