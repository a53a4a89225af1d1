// Draws the network on two canvases: nodes and edges below, deleted nodes and their names above.
// An "item" is a node's number, or the number of nodes plus that of a link.

const BATCH = 15000; // shapes in one frame. A large network fills in over several.
const MOST_EDGE_PIXELS = 1e7; // further edges would only darken the map, so they wait for a zoom
const MOST_NAMED = 15;

class Drawing {
  constructor(data, stage) {
    this.data = data;
    this.stage = stage;
    this.count = data.x.length;
    this.pens = [...stage.querySelectorAll("canvas")].map((canvas) => canvas.getContext("2d"));
    this.extent = [data.x, data.y].map((axis) => axis.reduce((a, b) => Math.max(a, b), 1));
    this.showAll();
  }

  // The view is a zoom, where 1 shows everything, and the point of the network at the centre.
  showAll() {
    this.zoom = 1;
    this.centre = this.extent.map((length) => length / 2);
  }

  get size() {
    return [this.stage.clientWidth, this.stage.clientHeight];
  }

  get scale() {
    return this.zoom * Math.min(...this.size.map((side, axis) => (side - 40) / this.extent[axis]));
  }

  pan(by) {
    const moved = this.centre.map((at, axis) => at - by[axis] / this.scale);
    this.centre = moved.map((at, axis) => Math.min(Math.max(at, 0), this.extent[axis]));
  }

  // Zooms so that the point under this pixel stays where it is.
  zoomBy(factor, pixel = this.size.map((side) => side / 2)) {
    const before = this.zoom;
    this.zoom = Math.min(Math.max(before * factor, 1), 10000);
    this.pan(pixel.map((at, axis) => (at - this.size[axis] / 2) * (1 - this.zoom / before)));
  }

  // Zooms in until a few hundred nodes are in view, with this item at the centre.
  zoomTo(item) {
    this.zoom = Math.max(this.zoom, Math.sqrt(this.count / 200));
    this.centre = [this.data.x, this.data.y].map((axis) => this.middle(item, axis));
  }

  ends(item) {
    const link = item - this.count;
    return link < 0 ? [item, item] : [this.data.tails[link], this.data.heads[link]];
  }

  middle(item, axis) {
    const [a, b] = this.ends(item);
    return (axis[a] + axis[b]) / 2;
  }

  isPlaced(item) {
    return this.ends(item).every((node) => this.data.x[node] >= 0);
  }

  pixelOf(item) {
    return [this.middle(item, this.x), this.middle(item, this.y)];
  }

  // The item nearest to a pixel, if one is in reach. Marks come first, as they lie on top.
  itemAt([x, y]) {
    const nearest = (items, reach) => {
      let found = null;
      for (const item of items) {
        const across = Math.abs(this.middle(item, this.x) - x);
        const distance = across < reach ? Math.hypot(across, this.middle(item, this.y) - y) : reach;
        if (distance < reach) [found, reach] = [item, distance];
      }
      return found;
    };
    return nearest(this.marks, this.markRadius + 2) ?? nearest(this.x.keys(), this.radius + 8);
  }

  // `state` has `marked`, the items to mark, `isGone` by item, `colourOf(node)` and `nameOf(item)`.
  draw(state) {
    const [[width, height], scale] = [this.size, this.scale];
    [this.x, this.y] = [this.data.x, this.data.y].map((axis, i) => {
      const origin = [width, height][i] / 2 - this.centre[i] * scale;
      return new Float32Array(axis).map((at) => (at < 0 ? NaN : origin + at * scale));
    });
    this.isInView = (x, y) => x > -10 && y > -10 && x < width + 10 && y < height + 10;
    const spacing = (scale * Math.max(...this.extent)) / Math.sqrt(this.count);
    this.radius = Math.min(Math.max(spacing / 12, 0.7), 5.5);
    for (const pen of this.pens) {
      pen.canvas.width = width * devicePixelRatio; // which also clears it
      pen.canvas.height = height * devicePixelRatio;
      pen.scale(devicePixelRatio, devicePixelRatio);
    }
    // A crowd of nodes is paled, or the marks would be lost in it.
    this.pens[0].canvas.style.opacity = Math.min(Math.max(spacing / 8, 0.5), 1);
    this.drawMarks(state);
    cancelAnimationFrame(this.nextFrame);
    const batches = this.drawNetwork(state, width, height);
    const proceed = () => {
      const { done } = batches.next();
      this.stage.ariaBusy = !done;
      if (!done) this.nextFrame = requestAnimationFrame(proceed);
    };
    proceed();
  }

  // Each pass takes an even sample of the nodes and edges, so even the first looks like the whole.
  *drawNetwork({ isGone, colourOf }, width, height) {
    const { x, y, count, radius, data: { tails, heads }, pens: [pen] } = this;
    const passes = Math.ceil((count + tails.length) / BATCH);
    let [shapes, edgePixels] = [0, 0];
    const edgeAlpha = Math.min(Math.max((1.5 * count) / tails.length, 0.12), 0.6);
    pen.lineWidth = Math.min(0.4 + radius / 5, 1.3);
    for (let pass = 0; pass < passes; pass++) {
      Object.assign(pen, { globalCompositeOperation: "source-over", globalAlpha: 1 });
      for (let v = pass; v < count; v += passes) {
        if (isGone[v] || !this.isInView(x[v], y[v])) continue;
        pen.fillStyle = colourOf(v);
        dot(pen, x[v], y[v], radius);
        shapes++;
      }
      Object.assign(pen, { globalCompositeOperation: "destination-over", globalAlpha: edgeAlpha });
      for (let e = pass; e < tails.length && edgePixels < MOST_EDGE_PIXELS; e += passes) {
        const [a, b] = [tails[e], heads[e]];
        if (isGone[a] || isGone[b] || isGone[count + e]) continue;
        if (!overlaps(x[a], x[b], width) || !overlaps(y[a], y[b], height)) continue;
        pen.strokeStyle = colourOf(a);
        line(pen, x[a], y[a], x[b], y[b]);
        edgePixels += Math.min(Math.abs(x[a] - x[b]) + Math.abs(y[a] - y[b]), width);
        shapes++;
      }
      if (shapes > BATCH / 2 && pass < passes - 1) {
        shapes = 0;
        yield;
      }
    }
  }

  // Marks keep their size on the screen at any zoom. They shrink only where there are many.
  drawMarks({ marked, isGone, nameOf }) {
    const { x, y, data: { inks, sources }, pens: [, pen] } = this;
    const side = Math.max(2.4 * this.radius, Math.min(9, 150 / Math.sqrt(sources.length)));
    pen.fillStyle = inks.source;
    for (const v of sources) pen.fillRect(x[v] - side / 2, y[v] - side / 2, side, side);

    this.marks = marked.filter((item) => this.isInView(...this.pixelOf(item)));
    const room = Math.sqrt((this.size[0] * this.size[1]) / this.marks.length);
    const radius = Math.max(Math.min(room / 8, 4.5 + this.size[0] / 400), 1.2, 1.4 * this.radius);
    this.markRadius = radius;
    for (const item of this.marks.filter((mark) => mark >= this.count && radius > 2)) {
      const [a, b] = this.ends(item);
      Object.assign(pen, { strokeStyle: inks.critical, lineWidth: radius / 2.5 });
      pen.setLineDash(isGone[item] ? [3, 3] : []);
      line(pen, x[a], y[a], x[b], y[b]);
    }
    pen.setLineDash([]);
    const layers = [["white", radius * 1.35], [inks.text, radius], [inks.critical, radius * 0.8]];
    for (const [colour, size] of radius > 2 ? layers : [[inks.critical, radius]]) {
      pen.fillStyle = colour;
      for (const item of this.marks) dot(pen, ...this.pixelOf(item), size);
    }
    this.drawNames(this.marks.slice(0, MOST_NAMED), nameOf);
  }

  // Writes each name on a side of its mark where it covers no other, if there is one.
  drawNames(items, nameOf) {
    const [pen, gap] = [this.pens[1], this.markRadius + 4];
    Object.assign(pen, { font: "600 13px system-ui, sans-serif", textBaseline: "middle" });
    Object.assign(pen, { strokeStyle: "white", lineWidth: 4, lineJoin: "round" });
    pen.fillStyle = this.data.inks.text;
    const pixels = this.marks.slice(0, 20 * MOST_NAMED).map((item) => this.pixelOf(item));
    const taken = pixels.map(([x, y]) => [x - 6, y, 12]); // each box's left, middle and width
    for (const item of items) {
      const [[x, y], name] = [this.pixelOf(item), nameOf(item).replace(/^(.{29}).{2,}/u, "$1…")];
      const { width } = pen.measureText(name);
      const isFree = (left) =>
        left > 0 &&
        left + width < this.size[0] &&
        !taken.some(([l, top, w]) => Math.abs(top - y) < 14 && l < left + width && left < l + w);
      const left = [x + gap + 3, x - gap - 3 - width].find(isFree);
      if (left === undefined) continue;
      taken.push([left, y, width]);
      pen.strokeText(name, left, y);
      pen.fillText(name, left, y);
    }
  }
}

// Whether the span between a and b meets that from 0 to `length`. It does not if either is NaN.
function overlaps(a, b, length) {
  return Math.max(a, b) > 0 && Math.min(a, b) < length;
}

function dot(pen, x, y, radius) {
  if (radius < 1.5) return pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius); // faster
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fill();
}

function line(pen, fromX, fromY, toX, toY) {
  pen.beginPath();
  pen.moveTo(fromX, fromY);
  pen.lineTo(toX, toY);
  pen.stroke();
}
