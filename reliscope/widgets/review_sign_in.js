// Signing in ends on the first page. This brings the visitor back to the link that she had opened.
const ITEM = "reliscope-after-sign-in"

export default function ({ data }) {
  if (!data.admitted) {
    if (location.search) sessionStorage.setItem(ITEM, location.href)
    return
  }
  const address = sessionStorage.getItem(ITEM)
  sessionStorage.removeItem(ITEM)
  if (address && !location.search) location.replace(address)
}
