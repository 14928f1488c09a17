// What every map has: its view, a scale, a button for the whole screen, and the streets and towns' names.
// Users' text reaches the page only through textContent.
window.gvrp = (function () {
  const MOST_SPACED = 320;
  const MOST_TOWNS = 16;
  const MARGIN_PX = 24;
  const LONGEST_SCALE_PX = 110;
  const TOWN_OFFSETS_PX = [-14, 16, -28, 30];
  const STREET_STYLES = { // from the lowest up: width, and colour on a light and on a dark map
    water: [1, "#bcd7e6", "#24404f"],
    river: [2, "#bcd7e6", "#24404f"],
    lane: [0.6, "#d3dad5", "#2b3632"],
    street: [1, "#c5cdc8", "#35423d"],
    road: [1.6, "#b3bdb7", "#43524c"],
    main: [2.4, "#a3aea7", "#55655e"],
  };

  function decode(base64) {
    return JSON.parse(new TextDecoder().decode(Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))));
  }

  function element(className, text, style, tag = "div") {
    const node = Object.assign(document.createElement(tag), { className, textContent: text });
    Object.assign(node.style, style);
    return node;
  }

  function label(point, node, options) {
    const icon = L.divIcon({ html: node, className: "", iconSize: [0, 0] });
    return L.marker(point, { icon, interactive: false, keyboard: false, ...options });
  }

  function control(position, node) {
    L.DomEvent.disableClickPropagation(node);
    return Object.assign(L.control({ position }), { onAdd: () => node });
  }

  // Keeps the first of any labels that would overlap.
  function spacedOut(map, items, width, height) {
    const view = map.getBounds(), kept = [];
    for (const item of items) {
      if (kept.length > MOST_SPACED) break;
      if (!view.contains(item.at)) continue;
      const pixel = map.latLngToContainerPoint(item.at);
      if (kept.every((k) => Math.abs(k.pixel.x - pixel.x) > width || Math.abs(k.pixel.y - pixel.y) > height)) {
        kept.push({ ...item, pixel });
      }
    }
    return kept;
  }

  // Fits the map beside the legend or above it, whichever shows the stops larger.
  function fitClearOfLegend(map, bounds) {
    const legend = map.getContainer().querySelector(".legend[open]");
    const [width, height] = legend ? [legend.offsetWidth, legend.offsetHeight] : [0, 0];
    const zoomWithout = (x, y) => map.getBoundsZoom(bounds, false, L.point(x + 2 * MARGIN_PX, y + 2 * MARGIN_PX));
    const fitsBeside = width + 2 * MARGIN_PX < map.getSize().x && zoomWithout(width, 0) >= zoomWithout(0, height);
    const [left, bottom] = fitsBeside ? [width, 0] : [0, Math.min(height, map.getSize().y / 2)];
    const padding = { paddingTopLeft: [MARGIN_PX + left, MARGIN_PX], paddingBottomRight: [MARGIN_PX, MARGIN_PX + bottom] };
    map.fitBounds(bounds, { ...padding, animate: false, maxZoom: 17 });
  }

  // Fits the map once it has a size, once the first layer brings its legend, and on entering or leaving full screen.
  function keepFitted(map, bounds) {
    const container = map.getContainer();
    let fitted = false, wasFull = false;
    const fit = () => {
      if (!container.clientWidth || !container.clientHeight) return;
      const isFull = Boolean(document.fullscreenElement);
      map.invalidateSize();
      if (!fitted || isFull !== wasFull) fitClearOfLegend(map, bounds);
      isFull ? map.scrollWheelZoom.enable() : map.scrollWheelZoom.disable();
      [fitted, wasFull] = [true, isFull];
    };
    map.once("drawn", () => {
      fitted = false;
      fit();
    });
    new ResizeObserver(fit).observe(container);
    fit();
  }

  // Leaflet's own scale takes a plain grid for metres.
  function addScale(map, unit, unitsPerDistance) {
    const bar = element("scale", "");
    control("bottomright", bar).addTo(map);
    map.on("moveend", () => {
      const [from, to] = [0, LONGEST_SCALE_PX].map((x) => map.containerPointToLatLng([x, map.getSize().y / 2]));
      const most = unitsPerDistance * map.distance(from, to), power = 10 ** Math.floor(Math.log10(most));
      const length = power * [5, 2, 1].find((step) => step * power <= most);
      bar.textContent = `${length.toLocaleString("en", { maximumSignificantDigits: 1 })} ${unit}`;
      bar.style.width = `${(LONGEST_SCALE_PX * length) / most}px`;
    });
  }

  function addFullScreen(map) {
    const button = Object.assign(element("full-screen", "", {}, "button"), { title: "Full screen" });
    const filler = map.getContainer().closest("main") || map.getContainer();
    button.onclick = () => (document.fullscreenElement ? document.exitFullscreen() : filler.requestFullscreen());
    if (document.fullscreenEnabled) control("topleft", button).addTo(map);
  }

  // Moves a name to where it covers no other label, if there is such a place.
  function findsRoom(name, taken) {
    const covers = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
    return TOWN_OFFSETS_PX.some((offset) => {
      name.style.marginTop = `${offset}px`;
      const box = name.getBoundingClientRect();
      return !taken.some((other) => covers(other, box));
    });
  }

  // Names the towns for as long as no tile has arrived.
  function nameTowns(map, towns) {
    const names = L.layerGroup().addTo(map);
    map.on("moveend labelled", () => {
      names.clearLayers();
      const taken = [...map.getContainer().querySelectorAll(".pin, .leaflet-control")].map((its) => its.getBoundingClientRect());
      const inside = map.getBounds().pad(-0.09); // so that no name is cut off
      const shown = towns.map(([name, ...at]) => ({ name, at })).filter((town) => inside.contains(town.at));
      for (const town of spacedOut(map, shown, 110, 34).slice(0, MOST_TOWNS)) {
        const name = element("town", town.name);
        names.addLayer(label(town.at, name, { zIndexOffset: -400 }));
        findsRoom(name, taken) ? taken.push(name.getBoundingClientRect()) : name.remove();
      }
    });
    map.eachLayer((layer) => layer instanceof L.TileLayer && layer.once("tileload", () => names.remove()));
  }

  // A line comes as its first point and then its moves, in whole steps.
  function pointsOf(moves, step) {
    const points = [];
    for (let i = 0, north = 0, east = 0; i < moves.length; i += 2) {
      points.push([(north += moves[i]) * step, (east += moves[i + 1]) * step]);
    }
    return points;
  }

  // Draws the extract's waters and roads for as long as no tile has arrived.
  function drawStreets(map, { step, layers }, isDark) {
    map.createPane("streets").style.zIndex = 250;
    const renderer = L.canvas({ pane: "streets" }), drawn = L.layerGroup().addTo(map);
    for (const [name, [weight, light, dark]] of Object.entries(STREET_STYLES)) {
      const lines = (layers[name] || []).map((moves) => pointsOf(moves, step));
      const style = { renderer, weight, color: isDark ? dark : light, fillOpacity: 1, interactive: false };
      if (name === "water") lines.forEach((ring) => L.polygon(ring, style).addTo(drawn));
      else L.polyline(lines, style).addTo(drawn);
    }
    map.eachLayer((layer) => layer instanceof L.TileLayer && layer.once("tileload", () => drawn.remove()));
  }

  function frame(map, view) {
    if (view.streets) map.whenReady(() => drawStreets(map, view.streets, view.dark));
    map.getContainer().classList.toggle("dark", view.dark);
    map.attributionControl.setPrefix("Leaflet").addAttribution(view.credit);
    addScale(map, view.unit, view.unitsPerDistance);
    addFullScreen(map);
    nameTowns(map, view.towns);
    keepFitted(map, view.bounds);
  }

  return { control, decode, element, frame, label, spacedOut };
})();
