import { Component } from '@angular/core';
import { RouterLink, RouterOutlet } from '@angular/router';
import { today } from '../lib/today.js';

@Component({
  selector: 'app-root',
  imports: [RouterLink, RouterOutlet],
  template: `
    <nav>
      <img src="/logo.png" alt="" width="48" height="48" />
      <a routerLink="/">Home</a>
      <a routerLink="/blog">Blog</a>
      <a routerLink="/about">About</a>
    </nav>
    <main><router-outlet /></main>
    <footer>Tide tables for {{ today }}</footer>
  `,
})
export class App {
  today = today();
}
