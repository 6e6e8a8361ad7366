export { default } from './admin/src/strapi5';
