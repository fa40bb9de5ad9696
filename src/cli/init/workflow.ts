/** A GitHub Actions workflow that runs these commands and keeps the report. */
export function workflow(commands: string[]): string {
  return `name: Visual tests
on: [push, pull_request]
permissions:
  contents: read
jobs:
  routeproof:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          lfs: true
      - uses: actions/setup-node@v4
        with:
          node-version: 24
${commands.map((command) => `      - run: ${command}`).join('\n')}
      # To accept its pictures, download it and run: npx routeproof approve --from <folder>
      - uses: actions/upload-artifact@v4
        if: \${{ !cancelled() }}
        with:
          name: routeproof-report
          include-hidden-files: true
          path: |
            .routeproof/report
            .routeproof/results.json
`;
}
