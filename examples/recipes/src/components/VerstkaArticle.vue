<script setup lang="ts">
import { startArticles, type VerstkaSite } from 'strapi-plugin-verstka/client';
import { h, ref, watchPostEffect } from 'vue';

const props = defineProps<{ html: string | null; site: VerstkaSite }>();
const root = ref<HTMLElement>();
// Not v-html: Vue writes that again as it hydrates, over embeds that have already run.
const Content = () => h('div', { ref: root, innerHTML: props.html });

watchPostEffect(() => {
  if (props.html && root.value) void startArticles(root.value, props.site);
});
</script>

<template>
  <Content />
</template>
