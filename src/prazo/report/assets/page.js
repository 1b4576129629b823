// The page of one plan.

await showPlan(data);
if (data.progress) await draw(data.progress, byId("progress"));
