<script setup lang="ts">
import type { VerstkaSite } from 'strapi-plugin-verstka/client';
import { ref } from 'vue';
import VerstkaArticle from './VerstkaArticle.vue';

defineProps<{ articles: { title: string; body: string | null }[]; site: VerstkaSite }>();
const shown = ref(0);
</script>

<template>
  <button v-for="({ title }, index) in articles" :key="index" @click="shown = index">
    {{ title }}
  </button>
  <VerstkaArticle :html="articles[shown]?.body ?? null" :site="site" />
</template>
