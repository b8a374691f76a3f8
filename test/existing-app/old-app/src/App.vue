<template>
  <RouterLink to="/orders">Orders</RouterLink>
  <RouterView />
</template>
