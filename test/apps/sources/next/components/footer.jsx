'use client';
import { today } from '../lib/today';

export default function Footer() {
  return <footer>Tide tables for {today()}</footer>;
}
