import { Component, computed, input } from '@angular/core';
import { RouterLink, type Routes } from '@angular/router';
import { Byline } from './byline';
import { fetchPosts } from './posts';

@Component({
  selector: 'app-blog',
  imports: [RouterLink],
  template: `@for (post of posts.value(); track post.slug) {
    <h2>
      <a [routerLink]="post.slug">{{ post.title }}</a>
    </h2>
  }`,
})
export class Blog {
  posts = fetchPosts();
}

@Component({
  selector: 'app-post',
  imports: [Byline],
  template: `@if (post(); as post) {
    <h1>{{ post.title }}</h1>
    <app-byline [words]="post.words" />
  }`,
})
export class Post {
  slug = input<string>();
  posts = fetchPosts();
  post = computed(() => this.posts.value().find(({ slug }) => slug === this.slug()));
}

export const blogRoutes: Routes = [
  { path: '', component: Blog },
  { path: ':slug', component: Post },
];
