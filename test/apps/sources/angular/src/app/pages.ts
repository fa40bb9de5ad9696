import { Component } from '@angular/core';
import { fetchPosts } from './posts';

@Component({ selector: 'app-home', template: '<h1>{{ posts.value().length }} notes from the harbour</h1>' })
export class Home {
  posts = fetchPosts();
}

@Component({ selector: 'app-about', template: '<h1>About the harbour</h1>' })
export class About {}

@Component({ selector: 'app-imprint', template: '<h1>Imprint</h1>' })
export class Imprint {}
