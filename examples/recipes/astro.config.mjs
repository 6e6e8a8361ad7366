import vue from '@astrojs/vue';

export default { integrations: [vue()] };
