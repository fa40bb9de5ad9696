export { httpGetJson } from './http-get.js';
