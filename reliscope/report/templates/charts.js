// Draws each chart from the figure that its element carries.
const drawn = Array.from(document.querySelectorAll("[data-figure]"), (place) => {
  const { data, layout } = JSON.parse(place.dataset.figure);
  return Plotly.newPlot(place, data, layout, { displayModeBar: false, showTips: false });
});
// A script that prints the report can wait for this.
Promise.all(drawn).then(() => document.body.classList.add("drawn"));
