// Stands in for the machine's clock in every Node process of a run.
const DAY = 86_400_000;
const { now } = Date;
Date.now = () => now() + DAY;
globalThis.Date = new Proxy(Date, {
  construct: (target, args, newTarget) =>
    Reflect.construct(target, args.length > 0 ? args : [now() + DAY], newTarget),
});
