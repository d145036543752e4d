"""The certificates that a connection trusts, and why one failed. Imported only for a download."""

import errno
import os
import socket
import ssl
import sys
import zlib
from urllib.request import getproxies, proxy_bypass

import httpx
import truststore


def trusted_certificates() -> ssl.SSLContext:
    """The system's, which include an institution's own; or those that SSL_CERT_FILE or SSL_CERT_DIR names."""
    if file := os.environ.get("SSL_CERT_FILE"):
        try:
            return ssl.create_default_context(cafile=file)
        except OSError:
            raise ValueError(f"SSL_CERT_FILE names {file}, from which no certificate can be read") from None
    if folder := os.environ.get("SSL_CERT_DIR"):
        return ssl.create_default_context(capath=folder)
    context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    if sys.platform == "linux" and ssl.get_default_verify_paths().cafile is None:
        import certifi  # A small container may have no certificates of its own.

        context.load_verify_locations(certifi.where())
    return context


def cause_of(error: Exception, url: str, timeout_seconds: float) -> str:
    """Why a download failed, as a clause. It never quotes a proxy's address, which may hold a password."""
    chain: list[BaseException] = [error]
    while (earlier := chain[-1].__cause__ or chain[-1].__context__) and earlier not in chain:
        chain.append(earlier)
    is_connecting = isinstance(error, httpx.ConnectError | httpx.ConnectTimeout)
    proxy = _proxy_variable(url)
    peer = f"the proxy in {proxy}" if proxy else "the server"
    if isinstance(error, httpx.ProxyError):
        return f"{peer} refused the request ({error})"
    if isinstance(error, httpx.TimeoutException | TimeoutError):
        fault = f"{peer} did not answer" if is_connecting else "the server is too slow"
        return f"{fault} (the time-out is {timeout_seconds} s)"
    for each in chain if is_connecting else ():
        if isinstance(each, ssl.SSLCertVerificationError):
            reason = str(getattr(each, "verify_message", None) or each).rstrip(".")
            return (
                f"the server's certificate is not trusted ({reason}). If your network has a certificate of "
                "its own, add that to the system's, or name its file in SSL_CERT_FILE"
            )
        if isinstance(each, ssl.SSLError):
            return f"no secure connection could be made ({getattr(each, 'reason', None) or each})"
        if isinstance(each, socket.gaierror):
            return f"the name of {peer} was not found (DNS). Check the address and the network connection"
        if isinstance(each, ConnectionRefusedError):
            return f"{peer} refused the connection"
        if isinstance(each, OSError) and each.errno in (
            errno.ENETUNREACH,
            errno.EHOSTUNREACH,
            errno.ENETDOWN,
        ):
            return f"the network has no way to {peer}. Check the network connection"
    if isinstance(error, httpx.RemoteProtocolError | httpx.ReadError | zlib.error | EOFError):
        return "the reply was cut short or damaged"
    if isinstance(error, ImportError) or "proxy URL" in str(error):
        return "the proxy in HTTP_PROXY, HTTPS_PROXY or ALL_PROXY is of a kind that teilint cannot use"
    return str(error).rstrip(".") or type(error).__name__


def _proxy_variable(url: str) -> str | None:
    scheme, _, rest = url.lower().partition("://")
    kind = next((kind for kind in (scheme, "all") if getproxies().get(kind)), None)
    return f"{kind.upper()}_PROXY" if kind and not proxy_bypass(rest.partition("/")[0]) else None
