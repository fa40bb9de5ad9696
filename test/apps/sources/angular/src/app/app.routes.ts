import type { Routes } from '@angular/router';
import { About, Home, Imprint } from './pages';

export const routes: Routes = [
  { path: '', component: Home },
  { path: 'about', component: About },
  { path: 'team', redirectTo: 'about' },
  { path: 'imprint', component: Imprint },
  { path: 'blog', loadChildren: () => import('./blog').then((module) => module.blogRoutes) },
  { path: '**', redirectTo: '' },
];
