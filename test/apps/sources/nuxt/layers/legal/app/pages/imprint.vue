<template><h1>Imprint</h1></template>
