// The two file inputs are alternatives, so a choice in one clears the other.
const inputs = [...document.querySelectorAll("#import input[type=file]")];
for (const input of inputs) {
  input.addEventListener("change", () => {
    for (const other of inputs) if (other !== input) other.value = "";
    document.getElementById("error").textContent = "";
  });
}
