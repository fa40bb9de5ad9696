/**
 * Every released commit, oldest first. To add one, give it a line here and a program in `programs/<version>`.
 * The program of an earlier release stands for its users' code, so it is never adapted to today's.
 */
export const RELEASES = [
  { version: '1.0.0', commit: '13b05d85e4512b670b33da8c35b6622ebfbfcae0' },
  { version: '1.1.0', commit: '33e64b6ead403301f703b346eaa161079e44a048' },
];
