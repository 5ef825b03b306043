// Replaces a panel that is still being calculated, and leaves the forms around it alone.
setInterval(async () => {
  const panel = document.querySelector("[data-refresh]");
  const response = panel && await fetch(panel.dataset.refresh).catch(() => null);
  if (response?.ok && !response.redirected && panel.isConnected) panel.outerHTML = await response.text();
}, 1500);
