//! An HTTP API's event (payload 2.0) as a request, and a response as the answer to it.

use aws_lambda_events::apigw::{ApiGatewayV2httpRequest, ApiGatewayV2httpResponse};
use aws_lambda_events::encodings;
use axum::body::{Body, to_bytes};
use axum::extract::Request;
use axum::http::HeaderValue;
use axum::http::header::{COOKIE, HOST, SET_COOKIE};
use axum::response::Response;
use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::Arrival;
use super::service::RawTarget;

pub(super) fn request(event: ApiGatewayV2httpRequest, invocation_id: String) -> Request {
    let (context, mut headers) = (event.request_context, event.headers);
    // The `Host` header is the caller's to choose. The domain name is the gateway's.
    headers.remove(HOST);
    if let Some(Ok(cookies)) = event.cookies.map(|all| HeaderValue::try_from(all.join("; "))) {
        headers.insert(COOKIE, cookies);
    }
    let body = event.body.unwrap_or_default();
    let decoded = event.is_base64_encoded.then(|| STANDARD.decode(&body).ok()).flatten();

    let mut request = Request::new(decoded.map_or_else(|| Body::from(body), Body::from));
    *request.method_mut() = context.http.method;
    *request.headers_mut() = headers;
    request.extensions_mut().insert(RawTarget {
        path: without_stage(event.raw_path.unwrap_or_default(), context.stage.as_deref()),
        query: event.raw_query_string.unwrap_or_default(),
    });
    request.extensions_mut().insert(Arrival {
        host: context.domain_name.unwrap_or_default(),
        source_ip: context.http.source_ip.unwrap_or_default(),
        // The gateway's ID is in its access log too.
        request_id: context.request_id.unwrap_or(invocation_id),
    });
    request
}

/// A named stage shows up in the path.
fn without_stage(path: String, stage: Option<&str>) -> String {
    let rest = stage.and_then(|stage| path.strip_prefix('/')?.strip_prefix(stage));
    rest.filter(|rest| rest.starts_with('/')).map(str::to_owned).unwrap_or(path)
}

pub(super) async fn answer(response: Response) -> Result<ApiGatewayV2httpResponse, axum::Error> {
    let (parts, body) = response.into_parts();
    let body = match String::from_utf8(to_bytes(body, usize::MAX).await?.into()) {
        Ok(text) => encodings::Body::Text(text),
        Err(other) => encodings::Body::Binary(other.into_bytes()),
    };
    let cookies = parts.headers.get_all(SET_COOKIE).iter().filter_map(|line| line.to_str().ok());

    let mut answer = ApiGatewayV2httpResponse::default();
    answer.status_code = parts.status.as_u16().into();
    answer.cookies = cookies.map(str::to_owned).collect();
    answer.headers = parts.headers;
    answer.headers.remove(SET_COOKIE);
    answer.is_base64_encoded = matches!(body, encodings::Body::Binary(_));
    answer.body = Some(body);
    Ok(answer)
}
