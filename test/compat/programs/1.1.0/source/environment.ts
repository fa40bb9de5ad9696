export { default } from 'routeproof/environment';
