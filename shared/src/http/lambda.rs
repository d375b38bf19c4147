//! The Lambda entry point.

use std::process::ExitCode;

use aws_lambda_events::apigw::ApiGatewayV2httpRequest;
use axum::Router;
use lambda_runtime::{LambdaEvent, service_fn};
use tower::ServiceExt;

use super::{event, logging};
use crate::flows::{App, Needs};

/// Builds the app from the environment, and runs `work` on one thread: a function serves one event at a time.
pub fn start<F: Future<Output = Result<(), lambda_runtime::Error>>>(
    needs: Needs,
    work: impl FnOnce(App) -> F,
) -> ExitCode {
    logging::start();
    let run = async {
        let app = App::from_env()?;
        app.warm_up(needs).await;
        work(app).await
    };
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    match runtime.map_err(Into::into).and_then(|runtime| runtime.block_on(run)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            tracing::error!(cause = %error, "the function stopped");
            ExitCode::FAILURE
        }
    }
}

/// The whole of an HTTP function's `main`.
pub fn serve(needs: Needs, service: fn(App) -> Router) -> ExitCode {
    start(needs, |app| {
        let router = service(app);
        lambda_runtime::run(service_fn(move |event: LambdaEvent<ApiGatewayV2httpRequest>| {
            let request = event::request(event.payload, event.context.request_id);
            let response = router.clone().oneshot(request);
            async { Ok::<_, lambda_runtime::Error>(event::answer(response.await?).await?) }
        }))
    })
}
