// The time slider and the play button. Times are nanoseconds.
const SPEEDS = [1e-4, 1e-3, 0.01, 0.1, 1, 10, 100].flatMap((power) =>
  [1, 2, 5].map((digit) => Number((digit * power).toPrecision(1))),
);
const FLIGHT = 0.45; // seconds of watching, for a frame that would be too fast to see
const AFTERGLOW = 0.9;

class Track {
  constructor(recorded) {
    Object.assign(this, recorded);
    let time = 0;
    this.times = recorded.gaps.map((gap) => (time += gap));
  }

  // Of the last point at or before the time; -1 if there is none.
  index(time) {
    let [low, high] = [0, this.times.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.times[middle] <= time) low = middle + 1;
      else high = middle;
    }
    return low - 1;
  }

  // Moving plant glides between its samples. A gap longer than its neighbours was a standstill.
  between(time) {
    const { times, values } = this;
    const i = this.index(time);
    if (!this.smooth || values[i] == null || values[i + 1] == null) return values[i];
    const gap = (k) => times[k + 1] - times[k] || 0;
    const span = Math.min(gap(i), Math.max(gap(i - 1), gap(i + 1)));
    const share = span ? Math.max(0, 1 - (times[i + 1] - time) / span) : 0;
    return values[i] + share * (values[i + 1] - values[i]);
  }

  words(time, decimals) {
    const value = this.values[this.index(time)];
    if (value == null) return "?";
    if (this.names.length) return this.names[value];
    const digits = Math.max(0, Math.min(6, 3 - Math.floor(Math.log10(Math.abs(value) || 1))));
    const number = value.toLocaleString("en", {
      minimumFractionDigits: decimals ?? 0,
      maximumFractionDigits: decimals ?? digits,
    });
    return [number.replace(/^-(?=[0.]*$)/, ""), this.unit].filter(Boolean).join(" ");
  }
}

class Player {
  constructor(element, film) {
    this.element = element;
    this.film = film;
    this.tracks = film.tracks.map((track) => new Track(track));
    this.links = film.links.map((link) => new Track(link));
    this.stages = [...element.querySelectorAll(".stage")].map(
      (stage, index) => new Stage(stage, film.drawings[index], this.tracks),
    );
    const part = (selector) => element.querySelector(`.controls ${selector}`);
    [this.button, this.slider, this.clock, this.speeds] = [".play", "input", "output", "select"].map(part);
    this.speeds.append(...SPEEDS.map((speed) => new Option(`${speed}×`, speed)));
    this.marks = film.failures.map((time) => {
      const mark = part(".slider").appendChild(document.createElement("b"));
      mark.dataset.at = time;
      return mark;
    });
    this.button.addEventListener("click", () => (this.isPlaying ? this.pause() : this.play()));
    part(".back").addEventListener("click", () => this.step(-1));
    part(".next").addEventListener("click", () => this.step(1));
    part(".enlarge").addEventListener("click", () => {
      part(".enlarge").textContent = element.classList.toggle("large") ? "Shrink" : "Enlarge";
      this.show(this.time);
    });
    this.slider.addEventListener("input", () =>
      this.show(this.from + ((this.to - this.from) * this.slider.value) / this.slider.max),
    );
    this.speeds.addEventListener("change", () => this.show(this.time));
    this.time = film.failures[0] ?? 0;
    this.span(0, film.end);
  }

  // The slider covers what the charts show, and plays it in about a minute, or less if it is a part.
  span(from, to) {
    [this.from, this.to] = [from, to].map((t) => Math.max(0, Math.min(this.film.end, t)));
    const length = this.to - this.from || 1;
    const seconds = length < this.film.end ? 8 : Math.min(45, Math.max(8, (4 * length) / 1e9));
    this.speeds.value = SPEEDS.findLast((speed) => speed * seconds * 1e9 <= length) ?? SPEEDS[0];
    for (const mark of this.marks) {
      const share = (mark.dataset.at - this.from) / length;
      mark.hidden = share < 0 || share > 1;
      mark.style.setProperty("--share", share);
    }
    this.show(Math.max(this.from, Math.min(this.to, this.time)));
  }

  show(time) {
    this.time = time = Math.round(time);
    const second = this.speeds.value * 1e9; // of watching
    const length = this.to - this.from || 1;
    this.slider.value = ((time - this.from) / length) * this.slider.max;
    const decimals = this.isPlaying ? Math.max(1, Math.ceil(10 - Math.log10(second))) : 3;
    this.clock.value = `${(time / 1e9).toFixed(Math.max(decimals, length < 1e8 ? 5 : 0))} s`;
    this.slider.setAttribute("aria-valuetext", this.clock.value);
    const passing = this.links.flatMap((link) => this.passing(link, time, second));
    for (const stage of this.stages) {
      stage.show(time, time / second);
      stage.showFrames(passing);
    }
    showCursor(time);
  }

  // At a standstill a frame is drawn only where it truly is, and its way fades once it has arrived.
  // In play, one that was too fast to see is drawn flying just afterwards.
  passing(link, time, second) {
    const { from, to, kind, times, values } = link;
    const last = link.index(time);
    if (kind === "silent") return values[last] ? [{ from, to, kind, strength: 0.8 }] : [];
    const found = [];
    const toGo = times[last + 1] - time;
    if (toGo <= values[last + 1]) {
      found.push({ from, to, kind, strength: 0.6, along: 1 - toGo / values[last + 1] });
    }
    const age = (time - times[last]) / second;
    if (age < AFTERGLOW) {
      const wasUnseen = this.isPlaying && age < FLIGHT && values[last] < (FLIGHT * second) / 2;
      const along = wasUnseen ? age / FLIGHT : undefined;
      found.push({ from, to, kind, strength: 0.7 * (1 - age / AFTERGLOW), along });
    }
    return found;
  }

  step(way) {
    const changes = [...this.tracks.filter((track) => !track.smooth), ...this.links].map(
      (track) => track.times[way > 0 ? track.index(this.time) + 1 : track.index(this.time - 1)],
    );
    const inside = changes.filter((time) => time >= this.from && time <= this.to);
    this.goTo(way > 0 ? Math.min(this.to, ...inside) : Math.max(this.from, ...inside));
  }

  goTo(time) {
    this.pause();
    this.show(time);
  }

  play() {
    this.isPlaying = true;
    this.button.textContent = "Pause";
    if (this.time >= this.to - 1) this.time = this.from;
    let before;
    const advance = (now) => {
      // A hidden tab gets no frames, and should not find the run over when it comes back.
      const elapsed = Math.min(now - (before ?? now), 250) * 1e6;
      before = now;
      this.show(Math.min(this.to, this.time + elapsed * this.speeds.value));
      if (this.time >= Math.floor(this.to)) this.pause();
      else this.request = requestAnimationFrame(advance);
    };
    this.request = requestAnimationFrame(advance);
  }

  pause() {
    cancelAnimationFrame(this.request);
    this.isPlaying = false;
    this.button.textContent = "Play";
    this.show(this.time);
  }
}
