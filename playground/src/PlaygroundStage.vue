<script setup lang="ts">
import AppWindow from './app/AppWindow.vue'
import SecondFactorDialog from './app/SecondFactorDialog.vue'
import DescribePanel from './describe/DescribePanel.vue'
import SetupCode from './setup/SetupCode.vue'
import TimelinePanel from './timeline/TimelinePanel.vue'
import TroublePanel from './trouble/TroublePanel.vue'
</script>

<template>
  <div class="stage">
    <div class="column">
      <AppWindow />
      <TroublePanel />
    </div>
    <div class="column">
      <TimelinePanel />
      <SetupCode />
      <DescribePanel />
    </div>
    <SecondFactorDialog />
  </div>
</template>

<style scoped>
.stage {
  display: grid;
  grid-template-columns: 420px minmax(0, 1fr);
  gap: 16px;
  align-items: start;
}
.column {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 16px;
}
@media (max-width: 900px) {
  .stage {
    grid-template-columns: minmax(0, 1fr);
  }
}
</style>
