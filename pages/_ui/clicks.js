// A double click is one click. Its second half would land on whatever button the first has brought to that spot.
window.gvrpClicks ||= (event) => {
  if (event.detail > 1 && event.target.closest(".stButton") && !event.target.closest(".st-key-history")) {
    event.stopPropagation();
  }
};
document.addEventListener("click", window.gvrpClicks, true);
