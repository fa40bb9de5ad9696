export default { serve: { dir: 'site' } };
