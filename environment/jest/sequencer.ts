import { fromJest } from './jest-packages.js';

interface TestFile {
  path: string;
}

interface Sequencer {
  shard(tests: TestFile[], options: { shardIndex: number }): TestFile[] | Promise<TestFile[]>;
}

const JestSequencer = fromJest<{ default: new () => Sequencer }>('@jest/test-sequencer').default;

/** Jest deals files out by a hash of their paths. Each shard must get the route file of its own number. */
export default class RouteproofSequencer extends JestSequencer {
  override async shard(tests: TestFile[], options: { shardIndex: number }): Promise<TestFile[]> {
    const shardOf = ({ path }: TestFile): number =>
      Number(/\.routeproof.jest.__tests__.routes-(\d+)-of/.exec(path)?.[1] ?? 0);
    const others = await super.shard(
      tests.filter((test) => shardOf(test) === 0),
      options,
    );
    return [...tests.filter((test) => shardOf(test) === options.shardIndex), ...others];
  }
}
