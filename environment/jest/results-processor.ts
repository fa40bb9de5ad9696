interface Results {
  success: boolean;
  numTotalTestSuites: number;
}

/** A results processor is the only code of a preset that Jest waits for after a run with no file. */
export default async (results: Results): Promise<Results> => {
  if (results.numTotalTestSuites > 0) return results;
  await (await import('./owner.js')).requireRouteTestsOfEmptyRun();
  return process.exitCode ? { ...results, success: false } : results;
};
