import { Component, input } from '@angular/core';
import { readingTime } from '../lib/reading-time.js';

@Component({ selector: 'app-byline', template: '<p class="byline">{{ readingTime(words()) }} min read</p>' })
export class Byline {
  words = input(0);
  readingTime = readingTime;
}
