// Jest 27 and older do not read "exports" and look here. The preset then tells them which version is needed.
module.exports = require('./dist/jest-preset.cjs');
