// Streamlit makes a widget's accessible name of its label as written, with what `widgets.literal` has put in.
window.gvrpNames ||= new MutationObserver(() => {
  for (const node of document.querySelectorAll('[aria-label*="\\\\"]')) {
    if (node.plainName === node.ariaLabel) continue;
    node.plainName = node.ariaLabel.replace(/\\([!-/:-@[-`{-~])|\u2060/g, "$1");
    node.ariaLabel = node.plainName;
  }
});
window.gvrpNames.observe(document.body, { subtree: true, childList: true, attributeFilter: ["aria-label"] });
