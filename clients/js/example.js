// Rings up a sale: node example.js [ADDRESS [DISPLAY]]
import process from "node:process";

import { Poled } from "poled";

const [address, lane] = process.argv.slice(2);
const display = new Poled(address, {
  display: lane,
  onError(error) {
    console.error(`display: ${error.code}: ${error.message}`);
    process.exitCode = 1;
  },
});

// A till need not wait for its display: the calls keep their order.
display.price("Whole milk 1L", "1.29", { total: "1.29" });
display.price("Coffee", "9.00", { qty: 2, unit_price: "4.50" });
display.total("10.29");
display.total("10.29", { paid: "20.00", change: "9.71" });
display.close();
