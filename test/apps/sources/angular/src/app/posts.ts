import { httpResource } from '@angular/common/http';

export const fetchPosts = () =>
  httpResource<{ slug: string; title: string; words: number }[]>(() => '/posts.json', { defaultValue: [] });
