import type { TestModule, Vitest } from 'vitest/node';
import { attachmentLines } from '../attachments.js';

/**
 * Has Vitest's junit reporter attach the images of failures. It writes a test's logs as `system-out`, so the lines
 * are added to those just before, when no other reporter prints logs any more.
 */
export function attachImagesToJunit(vitest: Vitest): void {
  const { reporters } = vitest.config;
  const hasJunit = reporters.some((reporter) =>
    Array.isArray(reporter) ? reporter[0] === 'junit' : reporter.constructor.name === 'JUnitReporter',
  );
  if (hasJunit) reporters.unshift({ onTestRunEnd: (modules) => addLogs(vitest, modules) });
}

function addLogs(vitest: Vitest, modules: readonly TestModule[]): void {
  for (const test of modules.flatMap(({ children }) => [...children.allTests('failed')])) {
    const failure = (test.result().errors ?? []).map(({ message }) => message).join('\n');
    const content = attachmentLines(failure, test.project.config.root).join('\n');
    const task = vitest.state.idMap.get(test.id);
    // Each project that has the plugin comes here, and so does a merge of reports that have them already.
    if (!task || !content || task.logs?.some((log) => log.content === content)) continue;
    (task.logs ??= []).push({
      type: 'stdout',
      content,
      taskId: test.id,
      time: Date.now(),
      size: content.length,
    });
  }
}
