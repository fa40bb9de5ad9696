export = {
  preset: 'routeproof',
  testEnvironment: 'routeproof/environment',
  testMatch: ['<rootDir>/required.cjs', '<rootDir>/.routeproof/jest/__tests__/*.js'],
  cacheDirectory: '<rootDir>/node_modules/.cache',
};
