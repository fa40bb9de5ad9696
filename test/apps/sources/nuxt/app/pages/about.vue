<template><h1>About the harbour</h1></template>
