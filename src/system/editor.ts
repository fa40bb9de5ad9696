/** Whether Vitest's extension for VS Code has started this process. */
export function isInEditor(): boolean {
  return process.env.VITEST_VSCODE === 'true';
}
