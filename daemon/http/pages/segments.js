// Draws a seven-segment display, with the lamps that say what its number is.

/** @import { Drawing, Painter } from "./glass.js" */

const DIGIT = { width: 8.5, height: 15, pitch: 16, slant: 0.08 };
const MARGIN = 6;
const TOP = 3.5;
const LAMPS = ["price", "total", "paid", "change"];

/** Each segment's start and direction, in halves of a digit's height and in its width. */
const SEGMENTS = Object.entries({
    a: [0, 0, 1, 0],
    b: [1, 0, 0, 1],
    c: [1, 1, 0, 1],
    d: [0, 2, 1, 0],
    e: [0, 1, 0, 1],
    f: [0, 0, 0, 1],
    g: [0, 1, 1, 0],
});

/** @type {Record<string, string>} */
const LIT = {
    0: "abcdef", 1: "bc", 2: "abdeg", 3: "abcdg", 4: "bcfg", 5: "acdfg", 6: "acdefg", 7: "abc",
    8: "abcdefg", 9: "abcdfg", "-": "g",
};

/**
 * A bar with pointed ends.
 * @param {Path2D} path
 * @param {number} left
 * @param {number[]} segment
 */
function addSegment(path, left, [col, row, right, down]) {
    const length = right ? DIGIT.width : DIGIT.height / 2;
    const [gap, half] = [0.25, 0.9];
    const [near, far] = [gap + half, length - gap - half];
    const corners = [[gap, 0], [near, half], [far, half], [length - gap, 0], [far, -half],
        [near, -half]];

    corners.forEach(([along, across], index) => {
        const y = (row * DIGIT.height) / 2 + down * along + right * across;
        const x = col * DIGIT.width + right * along + down * across;
        path[index ? "lineTo" : "moveTo"](left + x + (DIGIT.height - y) * DIGIT.slant, TOP + y);
    });
    path.closePath();
}

/**
 * @param {Drawing} drawing
 * @param {string} cell a character, and perhaps its point
 * @param {number} left
 */
function addDigit({ lit, unlit }, [character, point], left) {
    for (const [name, segment] of SEGMENTS)
        addSegment(LIT[character]?.includes(name) ? lit : unlit, left, segment);
    (point ? lit : unlit).rect(left + DIGIT.width + 2.6, TOP + DIGIT.height - 1.2, 2.2, 2.2);
}

/** @type {Painter} */
export const segments = {
    measure: ({ cols }) => ({ width: cols * DIGIT.pitch + 2 * MARGIN, height: 28 }),

    draw(drawing, { cols, screen, lamp }) {
        const cells = screen[0]?.match(/.\.?/gu) ?? [];
        const width = (cols * DIGIT.pitch) / LAMPS.length;

        for (let col = 0; col < cols; col++)
            addDigit(drawing, cells[col] ?? " ", MARGIN + 2 + col * DIGIT.pitch);
        LAMPS.forEach((name, index) => {
            const place = { x: MARGIN + index * width, y: 22, width, height: 4 };
            drawing.words.push({ text: name.toUpperCase(), ...place, lit: name === lamp });
        });
    },
};
