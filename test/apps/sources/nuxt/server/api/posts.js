import { defineEventHandler } from 'h3';
import posts from '../../lib/posts.json';

export default defineEventHandler(() => posts);
